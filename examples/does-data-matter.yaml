# yaml-language-server: $schema=../docs/campaign.schema.json
version: 1
description: >
  Does coverage hold on my data? One checker on five kinds of operands. Each campaign stops as soon as
  its coverage is known to a tenth of a percentage point.
format: binary32
checker: mod15
fault: set
workload: [dgemm, fft, neural, cancellation, subnormal]
margin: 0.001
