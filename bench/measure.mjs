// node --expose-gc bench/measure.mjs <suite> <contender> <workload id>
// Runs one workload on one contender, and prints its figure.
const [suite, name, id] = process.argv.slice(2);
const { WORKLOADS, measure } = await import(`./suites/${suite}.mjs`);
const workload = WORKLOADS.find((one) => one.id === id);

console.log(await measure(name, workload));
// A contender may have left a timer or a connection.
process.exit();
