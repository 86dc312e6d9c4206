// The entry of every worker thread. Importing a package defines its jobs.
import '@partita/linalg';
import { serve } from '@partita/parallel';

export default serve(() => Promise.all([import('@partita/assembly'), import('@partita/physics')]));
