// A panel's row as a type, so that `offsetof<Row>()` gives generic kernels its size in bytes at compile time.

export class Row4 {
  first: v128;
}

export class Row8 extends Row4 {
  second: v128;
}

export class Row12 extends Row8 {
  third: v128;
}

export class Row16 extends Row12 {
  fourth: v128;
}
