/** An OBJ file of distinct, bumpy patches of 200 triangles each. */
export function objGrid(objects: number) {
  const lines: string[] = [];
  for (let object = 0; object < objects; object++) {
    lines.push(`o patch-${object}`);
    for (let at = 0; at < 121; at++) {
      lines.push(
        `v ${((object % 100) * 2 + (at % 11) / 10).toFixed(4)} ${(Math.sin(at + object) / 20).toFixed(4)} ${(Math.floor(object / 100) * 2 + Math.floor(at / 11) / 10).toFixed(4)}`,
      );
    }
    for (let cell = 0; cell < 100; cell++) {
      const corner = object * 121 + Math.floor(cell / 10) * 11 + (cell % 10) + 1;
      lines.push(`f ${corner} ${corner + 11} ${corner + 12} ${corner + 1}`);
    }
  }
  return Buffer.from(lines.join('\n'));
}
