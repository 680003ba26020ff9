// Parsers for option values. What they throw, commander reports as a usage error.
import { InvalidArgumentError } from 'commander';

export function wholeNumber(min: number, max: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^-?\d+$/.test(text.trim()) ? Number(text) : Number.NaN;
    if (value >= min && value <= max) return value;
    const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };
}

/** Numbers and ranges, such as "1,4-6". */
export function wholeNumberList(min: number, max: number): (text: string) => number[] {
  return (text) =>
    text.split(',').flatMap((item) => {
      const ends = item.split('-').map(wholeNumber(min, max));
      const [first, last = first] = ends;
      if (ends.length > 2 || last < first) throw new InvalidArgumentError('Write a range as LOW-HIGH.');
      return Array.from({ length: last - first + 1 }, (_, index) => first + index);
    });
}
