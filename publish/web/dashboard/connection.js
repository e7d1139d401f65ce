// Keeps an event stream open, and notices when it has gone quiet.

// Views come four times a second. A frozen daemon or a pulled cable raises no error.
const quietSeconds = 2.5;

// follow calls show with each view and, while there are none, lose with their age
// in seconds. It returns a function that stops it.
export function follow(rig, show, lose) {
  let source;
  let [heard, opened] = [performance.now(), 0];
  const since = (moment) => (performance.now() - moment) / 1000;
  const connect = () => {
    source?.close();
    opened = performance.now();
    source = new EventSource(`dashboard/events?${new URLSearchParams({ rig })}`);
    source.onmessage = (event) => {
      heard = performance.now();
      show(JSON.parse(event.data));
    };
    source.onerror = () => {
      source.close();
      lose(since(heard));
    };
  };
  const timer = setInterval(() => {
    const quiet = since(heard) > quietSeconds;
    if (quiet) lose(since(heard));
    if (source.readyState === EventSource.CLOSED || (quiet && since(opened) > 2 * quietSeconds)) connect();
  }, 500);
  connect();
  return () => {
    clearInterval(timer);
    source.close();
  };
}
