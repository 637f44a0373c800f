// The meshes and shapes that studies name. They are too large for localStorage, so IndexedDB keeps them over a reload.

const FORMAT = 1;
const STORE = 'files';

/** By key. They stay usable here even where the browser stores nothing. */
const held = new Map<string, Blob>();

function settled<Value>(request: IDBRequest<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function inStore<Value>(task: (store: IDBObjectStore) => IDBRequest<Value>): Promise<Value | undefined> {
  try {
    const opening = indexedDB.open('cavimode', FORMAT);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    const database = await settled(opening);
    return await settled(task(database.transaction(STORE, 'readwrite').objectStore(STORE))).finally(() =>
      database.close(),
    );
  } catch {
    return undefined;
  }
}

export function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(3)).join('-');
}

/** Keeps a file under a new key, so that two files of one name never replace each other. */
export async function attach(file: Blob): Promise<string> {
  const key = newKey();
  // A copy, because a File can no longer be read once it has changed on disk.
  const copy = new Blob([await file.arrayBuffer()]);
  held.set(key, copy);
  await inStore((store) => store.put({ file: copy, stored: Date.now() }, key));
  return key;
}

/** The files that are still there, by name. */
export async function attachedFiles(keys: Record<string, string> = {}): Promise<Map<string, Blob>> {
  const files = new Map<string, Blob>();
  for (const [name, key] of Object.entries(keys)) {
    const file = held.get(key) ?? (await inStore((store) => store.get(key)))?.file;
    if (file instanceof Blob) files.set(name, file);
  }
  return files;
}

/** Frees the files that no kept study names. Those of the last day stay, since another tab may be using them. */
export async function sweepAttachments(wanted: string[]): Promise<void> {
  for (const key of (await inStore((store) => store.getAllKeys())) ?? []) {
    if (wanted.includes(String(key))) continue;
    const entry = await inStore((store) => store.get(key));
    if (Date.now() - entry?.stored > 86_400_000) await inStore((store) => store.delete(key));
  }
}
