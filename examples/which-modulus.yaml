# yaml-language-server: $schema=../docs/campaign.schema.json
version: 1
description: >
  Which modulus is worth its area? Every residue checker on a binary64 FMA that multiplies matrices,
  between no checker at all and a full duplicate. The report charts coverage against area.
format: binary64
checker: [none, mod3, mod7, mod15, mod31, mod63, mod127, mod255, duplicate]
workload: dgemm
ops: 4096
