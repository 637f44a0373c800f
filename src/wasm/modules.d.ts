declare module '*.as.ts?wasm' {
  /** The compiled module in base64, without and with fused multiply-add. */
  const builds: { plain: string; fused: string };
  export default builds;
}
