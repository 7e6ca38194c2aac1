// The container's health check. The image has no curl.
const answer = await fetch(`http://127.0.0.1:${process.env.SCENESHARE_PORT}/readyz`).catch(() => undefined);
console.log(answer ? await answer.text() : 'the service does not answer');
process.exit(answer?.ok ? 0 : 1);
