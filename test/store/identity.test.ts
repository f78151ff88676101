test('an id stays as links and stores have it', async () => {
  const bytes = new Uint8Array(2 ** 21 + 5).map((_, at) => at % 251);
  expect(await identityOf([file(bytes)], { depth: 3 })).toBe('46d03433957a-390b74f7');
});
