import { createStore } from 'espalier';

const store = createStore({
  stock: { pear: 5, quince: 1 },
  cart: { items: [], total: 0 },
});
const prices = { pear: 2, quince: 7 };

// Higher priority runs first, so the total is up to date when the cart is printed.
store.subscribe('cart.items', (items) => {
  const lines = items.map(({ name, count }) => `${count} × ${name}`);
  console.log(`cart: ${lines.join(', ')} = €${store.get('cart.total')}`);
});
store.subscribe(
  'cart.items',
  (items) => {
    const total = items.reduce((sum, { name, count }) => sum + prices[name] * count, 0);
    store.set('cart.total', total);
  },
  { priority: 1 },
);

// Only a change to this one number calls this listener.
store.subscribe('stock.quince', (left, before) => console.log(`quinces: ${before} → ${left}`));

// A batch is one commit. If it throws, its writes are undone and no listener hears of them.
function buy(name, count) {
  store.batch(() => {
    store.dispatch('cart.items', (items) => {
      items.push({ name, count });
    });
    store.dispatch(['stock', name], (left) => left - count);
    if (store.get(['stock', name]) < 0) throw new Error(`not enough of ${name} for ${count}`);
  });
}

buy('pear', 3);
const before = store.get();

try {
  buy('quince', 2);
} catch (error) {
  console.log(`refused: ${error.message}`);
  console.log(`state untouched: ${store.get() === before}`);
}

buy('quince', 1);
console.log(`the earlier snapshot still says €${before.cart.total}`);
