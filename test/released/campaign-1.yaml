version: 1
description: A campaign file of format 1. Never edit it.
format: e2m1
checker: mod3
option:
  tree: [dadda]
ops: 64
campaigns:
  - name: upsets
    fault: seu
  - fault: mbu
    mbu-size: 3
    protect: [parity:pack]
    sites: control
