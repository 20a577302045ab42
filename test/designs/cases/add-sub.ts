export const small = [{ format: 'e2m1' }, { format: 'e3m2' }, { format: 'e4m3' }];

export const sampled = [
  { format: 'binary64' },
  { format: 'bfloat16', tininess: 'before' },
  { format: 'e2m5' },
];
