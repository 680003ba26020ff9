/** Images past this many get their rows in the tables, but no pictures and charts of their own. */
export const MOST_CARDS = 500;

/** An input that is missing from the results, and why. */
export interface Failure {
  name: string;
  message: string;
}
