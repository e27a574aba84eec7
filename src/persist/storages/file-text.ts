/** Starts the text of a file in no known encoding. No codec reads on, so nothing is misread. */
const UNDECODED = 'Save this as UTF-8: ';

function encodingOf([first, second]: Uint8Array): string {
  // With no byte-order mark, UTF-16 shows in the zero half of its first character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

/**
 * The text of a file in UTF-8 or UTF-16, without its byte-order mark. Any other file is not guessed
 * at: it comes marked, with one character for each byte, so that its backup loses nothing.
 */
export function decodeText(bytes: Buffer): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    return UNDECODED + bytes.toString('latin1');
  }
}
