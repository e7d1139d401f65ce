// Keeps an event stream open, and notices when it has gone quiet.

// Events come ten times a second. A frozen daemon or a pulled cable raises no error.
const quietSeconds = 2.5;

const secondsSince = (moment) => (performance.now() - moment) / 1000;

export const rigRoute = (rig, leaf) => `api/rigs/${encodeURIComponent(rig)}/${leaf}`;

// follow calls onEvent with each event about a rig. While there are none, it calls
// onSilence with the seconds since the last. It returns a function that stops it.
export function follow(rig, onEvent, onSilence) {
  let source;
  let opened;
  let heard = performance.now();

  function connect() {
    source?.close();
    opened = performance.now();
    source = new EventSource(`dashboard/events?${new URLSearchParams({ rig })}`);
    source.onmessage = (event) => {
      heard = performance.now();
      onEvent(JSON.parse(event.data));
    };
    source.onerror = () => {
      source.close();
      onSilence(secondsSince(heard));
    };
  }

  function check() {
    const isQuiet = secondsSince(heard) > quietSeconds;
    if (isQuiet) onSilence(secondsSince(heard));
    const hasHung = isQuiet && secondsSince(opened) > 2 * quietSeconds;
    if (source.readyState === EventSource.CLOSED || hasHung) connect();
  }

  connect();
  const timer = setInterval(check, 500);
  return () => {
    clearInterval(timer);
    source.close();
  };
}
