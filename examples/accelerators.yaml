# yaml-language-server: $schema=../docs/campaign.schema.json
version: 1
description: >
  How do the units of AI accelerators fare on a neural network's operands, beside a plain FMA? All take
  16-bit factors, and each keeps its own pipeline.
checker: mod15
workload: neural
format: bfloat16
campaigns:
  - design: [fma, dot2, add3, add-sub, block-dot, configurable, approx-pe, skewed-pe, loop-mac]
  - design: [flex-mac, tangram, nibble-ipu, carry-save]
    format: binary16
