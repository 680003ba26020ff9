// The predictive coder of docs/rlt-predictive.md.
export { decodePlanes } from './decode.js';
export { encodePlanes } from './encode.js';
export type { Effort } from './fit-model.js';
export type { Planes } from './workspace.js';
