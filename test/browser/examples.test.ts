// These suites share a file so that they share a start of each browser.
import './examples/board';
import './examples/mirror';
import './examples/table';
import './examples/todo';
