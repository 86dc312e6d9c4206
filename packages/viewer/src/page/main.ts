import { parsePackets } from '@partita/io/portable';
import { followServer } from './live.ts';
import { Page } from './page.ts';

const page = new Page();
const stored = document.getElementById('packets');
if (stored) page.receive(parsePackets(stored.textContent ?? ''));
else followServer(page);
