// A run with no form: an embed.
import './site.js';
import { Display } from './display.js';
import { all } from './dom.js';
import { enableTabs } from './tabs.js';

const display = new Display(all('[data-run]')[0]);
enableTabs(() => display.draw());
display.showOwn();
