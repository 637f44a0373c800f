/** The value under `key`, which is created and stored if it is missing. */
export function cached<K, V>(cache: Map<K, V>, key: K, create: () => V): V {
  const value = cache.get(key) ?? create();
  cache.set(key, value);
  return value;
}
