# What does a residue checker catch in a dot-product unit, and how does it compare with duplication?
#   residua run examples/own-rtl/campaign.yaml
netlist: dot16.v
reset: rst_n:low
valid: done
latency: 1
identity:
  - product = a * b
  - sum = previous(if(done, 0, sum) + product)
checker: [none, mod3, mod15, duplicate]
fault: [seu, set]
