import type { SelectionRule } from '../../stages/selection.js';

export interface RltOptions {
  format?: 'rlt';
  /** How each block's code is chosen. Default `simple`. */
  select?: SelectionRule;
}
