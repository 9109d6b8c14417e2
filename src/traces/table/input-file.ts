/** A path such as /dev/stdin, which gives its contents only once. A second reading would find nothing, or wait for ever. */
export class Pipe {
  readonly name: string;
  isRead = false;

  constructor(path: string) {
    this.name = path;
  }
}

/** The path of a file on the disk, a pipe, or contents that a program handed in. */
export type InputFile = string | Pipe | File;

/** What messages call the file. */
export function nameOf(file: InputFile): string {
  return typeof file === "string" ? file : file.name;
}
