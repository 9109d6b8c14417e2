/** A path on the disk, or contents that a program handed in. */
export type InputFile = string | File;

/** What messages call the file. */
export function nameOf(file: InputFile): string {
  return typeof file === "string" ? file : file.name;
}
