// The predictive coder of docs/rlt-predictive.md.
export { decodePlanes } from './decode.js';
export { type Effort, encodePlanes } from './encode.js';
export type { Planes } from './planes.js';
