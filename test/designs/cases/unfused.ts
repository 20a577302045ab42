export const small = [{ format: 'e2m1' }];

export const sampled = [
  { format: 'binary32' },
  { format: 'e4m3', tininess: 'before', options: { queue: '1' } },
  { format: 'e2m5', options: { queue: '4', delay: '2' } },
];
