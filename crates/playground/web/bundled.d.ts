// What `scripts/page.ts` supplies.

declare const WORKER_SOURCE: string;

declare module "thunklab:engine" {
  export function initSync(options: { module: WebAssembly.Module }): void;
  export function answer(request: string): string;
}

declare module "*.scm" {
  const text: string;
  export default text;
}

declare module "*.css" {
  const text: string;
  export default text;
}
