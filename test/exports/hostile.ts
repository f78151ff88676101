export const HOSTILE = ['<img src=x onerror=alert(1)>', '=1+1', '__proto__', '"best" pizza'];

/** A clickmodels TSV in which those are the queries and also the documents, at changing ranks. */
export function hostileLog(sessions = 400) {
  const lines = Array.from({ length: sessions }, (_, session) => {
    const documents = HOSTILE.map((_, k) => HOSTILE[(k + (session >> 2)) % 4]);
    const clicks = documents.map((document, k) =>
      Number((session * 7 + k * 3) % 11 < HOSTILE.indexOf(document) + 3 - k),
    );
    return [
      session,
      HOSTILE[session % 4],
      0,
      0,
      ...[documents, documents.map(() => false), clicks].map((list) => JSON.stringify(list)),
    ].join('\t');
  });
  return `${lines.join('\n')}\n`;
}
