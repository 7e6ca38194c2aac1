import { Primitive3DSceneReader, SceneShareConnection, SnapshotSpace, translatorFor } from '#sceneshare';
import { RendererLink, WebSocketTransmitter } from '#transmitters';
import { interleaved, median, spread, type Report } from '../figures.js';
import { SNAPPERS } from '../rig.js';
import { idOf, seeded, snapshotOf } from '../work.js';

/** The pipeline in this process, from an edit to the bytes for a socket. A disk and a network would hide any growth. */
function pipeline(snappers: number) {
  const drawing = new SnapshotSpace();
  drawing.put(snapshotOf(snappers));
  const transmitter = new WebSocketTransmitter(() => 1, 0.01);
  const connection = new SceneShareConnection();
  connection.configure(new Primitive3DSceneReader(), translatorFor('unreal'), transmitter);
  connection.linkTo(drawing.space);
  connection.flush();

  let sent = 0;
  const link = new RendererLink({ send: () => sent++, bufferedAmount: 0 }, { client: '', windowBytes: 0, have: [] });
  transmitter.attach(link);
  while (link.statistics().bytesInFlight > 0) link.acknowledge(sent);
  const random = seeded(2);
  return (moves: number) => {
    const [before, start] = [sent, performance.now()];
    for (let left = moves; left > 0; left--) {
      drawing.patch({ move: [{ id: idOf(Math.floor(random() * snappers)), pos: [random(), random(), 0] }] });
      connection.flush();
      link.acknowledge(sent);
    }
    if (sent !== before + moves) throw new Error('each move should have been sent');
    return ((performance.now() - start) / moves) * 1000;
  };
}

export async function measure(report: Report) {
  const [large, small] = await interleaved([pipeline(SNAPPERS), pipeline(1000)], 15, async (move) => move(1000));
  report({
    key: 'flushGrowth',
    value: median(large) / median(small),
    atMost: 1.5,
    detail: `${spread(large, 'µs')} against ${spread(small, 'µs')}`,
  });
}
