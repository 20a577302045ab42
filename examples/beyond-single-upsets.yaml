# yaml-language-server: $schema=../docs/campaign.schema.json
version: 1
description: >
  Mod 3 catches any one flipped bit of a checked word. Does it still do when a particle flips several
  neighbours, or when a gate fails for good?
format: binary32
checker: [mod3, mod63]
campaigns:
  - fault: [seu, mbu]
    mbu-size: [2, 4, 8]
  - description: Corner cases reach the logic that ordinary numbers leave idle.
    fault: stuck-at
    workload: corner
    rounding: random
