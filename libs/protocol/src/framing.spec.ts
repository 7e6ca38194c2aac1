import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MAX_SERVER_MESSAGE_BYTES, PIECE_BYTES, piecesToMessages, Reassembly, wire } from '#protocol';

const size = fc.oneof(fc.nat(200_000), fc.constantFrom(0, 1, PIECE_BYTES - 1, PIECE_BYTES, 2 * PIECE_BYTES));

it('cuts a message that lies in pieces into fragments that join to it again', () => {
  const source = Buffer.from(Uint32Array.from({ length: 1 << 20 }, (_, i) => i).buffer);
  fc.assert(
    fc.property(fc.array(size, { maxLength: 6 }), (sizes) => {
      let end = 0;
      const pieces = [MAX_SERVER_MESSAGE_BYTES + 1, ...sizes]
        .reverse()
        .map((size) => source.subarray(end, (end += size)));
      const messages = piecesToMessages(pieces);
      const reassembly = new Reassembly();
      const wholes = Array.from({ length: messages.length }, (_, index) => {
        const bytes = messages.at(index);
        expect(bytes.length).toBeLessThanOrEqual(MAX_SERVER_MESSAGE_BYTES);
        const { fragment } = wire.ServerMessage.decode(bytes);
        expect(fragment.size).toBe(end);
        return reassembly.add(fragment);
      });
      expect(source.subarray(0, end).equals(wholes.pop())).toBe(true);
      expect(wholes.filter(Boolean)).toEqual([]);
    }),
    { seed: 7420, numRuns: 60 },
  );
});
