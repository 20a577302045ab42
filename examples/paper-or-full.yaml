# yaml-language-server: $schema=../docs/campaign.schema.json
version: 1
description: >
  What does closing the paper's escapes cost? No checker, the paper's, full protection and a duplicate,
  and then both mod-63 checkers on every other workload.
ops: 65536
campaigns:
  - checker: none
  - checker: [mod3, mod15, mod63]
    protection: [paper, full]
  - checker: duplicate
  - checker: mod63
    protection: [paper, full]
    workload: [uniform, cancellation, subnormal, corner, dgemm, lu, fft, stencil, neural]
