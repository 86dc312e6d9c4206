export { type Checkpoint, CheckpointStore } from './checkpoints.ts';
export { digest, digestOfFile } from './digest.ts';
export { cutFile, listFolder, readIfThere, removeDrafts, removeFile } from './folders.ts';
export { FolderLock } from './lock.ts';
export { usableMemory } from './machine.ts';
