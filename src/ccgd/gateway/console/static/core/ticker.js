// Runs as a worker. A background tab's own timers may fire only once a minute; a worker's go on.

onmessage = ({ data: paceMs }) => setInterval(() => postMessage(null), paceMs);
