// The host lays memory out, and passes the addresses as imports: see ../kernel.ts.

export declare const nodeCount: i32;
export declare const literals: usize;
export declare const readerStart: usize;
export declare const readers: usize;
export declare const onlyReader: usize;
export declare const values: usize;
export declare const pinValues: usize;
export declare const stemOf: usize;
export declare const differences: usize;
export declare const pending: usize;
export declare const changed: usize;
export declare const strikeOf: usize;
export declare const strikes: usize;
