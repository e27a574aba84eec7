// These suites share a file so that they share a start of each browser.
import './library/compat';
import './library/frameworks';
import './library/full-bundle';
import './library/harness';
import './library/modules';
import './library/persist';
import './library/persist-indexeddb';
import './library/remember';
import './library/yjs';
