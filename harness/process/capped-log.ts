const KEPT_AT_EACH_END = 256 * 1024;

/** Keeps the start and the end of a program's output, however much it prints. */
export class CappedLog {
  private head = '';
  private tail = '';
  private dropped = 0;

  append(text: string): void {
    const room = KEPT_AT_EACH_END - this.head.length;
    this.head += text.slice(0, room);
    this.tail += text.slice(room);
    if (this.tail.length > 2 * KEPT_AT_EACH_END) {
      this.dropped += this.tail.length - KEPT_AT_EACH_END;
      this.tail = this.tail.slice(-KEPT_AT_EACH_END);
    }
  }

  toString(): string {
    return (
      this.head + (this.dropped > 0 ? `\n[${this.dropped} characters left out]\n` : '') + this.tail
    );
  }
}
