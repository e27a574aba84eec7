import { createStore } from 'espalier';
import { query } from 'espalier/query';
import { validate } from 'espalier/validate';

const store = createStore({
  prices: { pear: 2, quince: 7 },
  stock: { pear: 5, quince: 1 },
  cart: [],
});

// A commit that breaks a rule is undone whole, and no listener hears of it.
validate(store, { 'stock.*': (left) => left >= 0 || 'not enough in stock' });

// A query looks again only at the rows that changed, or that read something that did.
const total = query(store, 'cart').sum(({ name, count }, get) => count * get(['prices', name]));
total.subscribe((euros) => console.log(`total: €${euros}`));

// Only a change to this one number calls this listener.
store.subscribe('stock.quince', (left, before) => console.log(`quinces: ${before} → ${left}`));

// An updater mutates a draft, and all that it does is one commit.
function buy(name, count) {
  store.dispatch('', ({ cart, stock }) => {
    cart.push({ name, count });
    stock[name] -= count;
  });
}

buy('pear', 3);
const before = store.get();

try {
  buy('quince', 2);
} catch (error) {
  if (error.code !== 'INVALID_VALUE') throw error;
  console.log(`refused at ${error.path.join('.')}: ${error.issues[0].message}`);
  console.log(`state untouched: ${store.get() === before}`);
}

buy('quince', 1);
store.set('prices.pear', 1);
console.log(`the earlier snapshot still prices a pear at €${before.prices.pear}`);
