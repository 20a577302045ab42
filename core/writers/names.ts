/** Hands out names that are unique within one scope of an exported file. */
export class Scope {
  private readonly taken = new Set<string>();

  /** `illegal` matches, globally, every character that the format cannot hold in a name. */
  constructor(private readonly illegal: RegExp) {}

  claim(wanted: string): string {
    const legal = wanted.replace(this.illegal, '_') || '_';
    let name = legal;
    for (let uses = 2; this.taken.has(name); uses++) name = `${legal}_${uses}`;
    this.taken.add(name);
    return name;
  }
}

/** Text that is safe after a comment mark: one line of printable ASCII. */
export function commentText(text: string): string {
  return text.replace(/[^ -~]/g, '?');
}
