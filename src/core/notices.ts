/** Tells the user of something left out or changed, in one sentence. */
export type Notify = (notice: string) => void;

/** A file of a thousand pages should not say the same thing a thousand times. */
export function onceEach(notify?: Notify): Notify {
  const told = new Set<string>();
  return (notice) => {
    if (!told.has(notice)) notify?.(notice);
    told.add(notice);
  };
}
