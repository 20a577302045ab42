# yaml-language-server: $schema=../docs/campaign.schema.json
version: 1
description: >
  Which FMA architecture is the most vulnerable, and which is the cheapest to check? Each gives a 64-bit
  result in four stages, from the same kind of multiplier and adder, so that only its structure differs.
checker: mod63
workload: dgemm
option:
  encoding: booth2
  tree: dadda
  adder: sklansky
campaigns:
  - design: [fma, quad, bridge, normalise-first, float-int, hub, cascade, separated, split]
    format: binary64
    stages: 4
  - description: Its addend and result are binary64.
    design: mixed
    format: binary32
    stages: 4
  - description: It has registers of its own.
    design: unfused
    format: binary64
