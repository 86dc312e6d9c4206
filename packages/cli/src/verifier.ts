// The entry of the threads among which `partita verify` shares its experiments.
import { experimentsOf, loadReference, type Outcome, perform } from '@partita/verification';

export default async function performTask({ name, index }: { name: string; index: number }): Promise<Outcome> {
  return perform(experimentsOf(await loadReference(name))[index]);
}
