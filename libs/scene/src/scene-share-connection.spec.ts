import { describe, expect, it } from 'vitest';
import {
  ConventionTranslator,
  LeftHandedSceneTranslator,
  LiveCustomStatistics,
  LiveSceneTransmitter,
} from '#sceneshare';
import { applyScheme, Material3D, Mesh, Primitive3DSceneReader, SceneShareConnection, Space } from '#sceneshare';
import { box, triangle } from '../../../test/support/shapes.js';

class Recorder extends LiveSceneTransmitter {
  sent: string[][] = [];
  failure: Error | undefined;

  send(_scene, edits) {
    if (this.failure) throw this.failure;
    const materials = [...edits.materialOps].map(([id, operation]) => `${operation} material ${id}`);
    this.sent.push(
      edits.allInvalidated ? ['all'] : [...edits.editOps.map((op) => `${op.editOp} ${op.objectId}`), ...materials],
    );
  }
}

const mesh = Mesh.from(triangle());

function linked(translator: ConventionTranslator = new LeftHandedSceneTranslator('cm'), transmitter = new Recorder()) {
  const space = new Space();
  const pine = new Material3D('pine');
  const init = (id: string) => ({ id, pos: [1, 2, 3], model: [{ mesh, material: pine, pos: [1, 2, 3] }] });
  const [desk] = ['desk', 'shelf'].map((id) => space.put(init(id)));
  const connection = new SceneShareConnection();
  connection.configure(new Primitive3DSceneReader(), translator, transmitter);
  connection.linkTo(space);
  connection.flush();
  const flush = () => {
    transmitter.sent = [];
    connection.flush();
    return transmitter.sent.flat();
  };
  const entry = (id: string) => [...connection.scene.entries.values()].find(({ objectId }) => objectId === id);
  return { space, pine, desk, init, connection, transmitter, flush, entry };
}

describe('a flush', () => {
  const away = { pos: [9, 9, 9] };
  it.each<[string, (scene: ReturnType<typeof linked>) => unknown, string[]]>([
    ['nothing', () => undefined, []],
    ['two moves', ({ desk }) => [desk.move(away), desk.move({ rot: { yaw: 1 } })], ['moved desk']],
    ['a move and back', ({ desk }) => [desk.move(away), desk.move({ pos: [1, 2, 3] })], []],
    ['a move and an update', ({ desk }) => [desk.move(away), desk.update({ name: 'Desk' })], ['update desk']],
    ['an update and back', ({ desk }) => [desk.update({ name: 'x' }), desk.update({ name: 'desk' })], []],
    ['an add and a move', ({ space, init }) => space.put(init('new')).move(away), ['add new']],
    ['an add and a remove', ({ space, init }) => space.remove(space.put(init('new'))), []],
    ['an update and a remove', ({ space, desk }) => [desk.update({ name: 'x' }), space.remove(desk)], ['remove desk']],
    ['an equal replacement', ({ space, init }) => space.put(init('desk')), []],
    ['a replacement elsewhere', ({ space, init }) => space.put({ ...init('desk'), ...away }), ['moved desk']],
    ['a suspension', ({ space, desk }) => space.suspend(desk), ['remove desk']],
    ['a doom', ({ space, desk }) => space.doom(desk), ['remove desk']],
    ['a suspension undone', ({ space, desk }) => [space.suspend(desk), space.unsuspend(desk)], []],
    ['a changed material', ({ pine }) => pine.update({ roughness: 1 }), ['update material pine']],
    [
      'the last users gone',
      ({ space }) => [...space.snappers()].map((s) => space.remove(s)),
      ['remove desk', 'remove shelf', 'remove material pine'],
    ],
  ])('after %s sends the least that is true', (_, act, expected) => {
    const scene = linked();
    act(scene);
    expect(scene.flush()).toEqual(expected);
  });

  it('scales a part exactly once, however often it is flushed', () => {
    const { desk, flush, entry } = linked();
    for (const step of [() => desk.move({ pos: [1, 0, 0] }), () => desk.update({ name: 'x' }), () => undefined]) {
      step();
      flush();
      expect(entry('desk')).toMatchObject({ pos: [-100, 0, 0], meshes: [{ pos: [-100, 200, 300] }] });
      expect(entry('desk').meshes[0].mesh.positions[3]).toBe(-100);
    }
  });

  it('translates only what the edits name', () => {
    const { desk, flush, entry } = linked();
    const before = [entry('shelf').pos, entry('desk').meshes[0].pos];
    desk.move({ pos: [0, 0, 0] });
    flush();
    expect([entry('shelf').pos, entry('desk').meshes[0].pos].map((now, i) => now === before[i])).toEqual([true, true]);
  });

  it('follows a drag through edits, suspensions and a failing transmitter', () => {
    const { space, desk, transmitter, flush, entry } = linked();
    const shelf = space.get('shelf');
    const drag = space.animate([desk, shelf]);
    const step = (x: number, act = () => undefined) => {
      drag.move(desk, { pos: [x, 0, 0] });
      act();
      return [flush().join(), entry('desk')?.pos[0]];
    };
    expect([step(1), step(1), step(2)]).toEqual([
      ['moved desk', -100],
      ['', -100],
      ['moved desk', -200],
    ]);
    expect(step(3, () => desk.update({ name: 'Desk' }))).toEqual(['update desk', -300]);
    expect(step(4, () => space.suspend(desk))).toEqual(['remove desk', undefined]);
    expect([step(5, () => space.unsuspend(desk)), step(6)]).toEqual([
      ['add desk', -500],
      ['moved desk', -600],
    ]);
    transmitter.failure = new Error('away');
    expect(() => step(7)).toThrow('away');
    transmitter.failure = undefined;
    expect(step(8, () => space.remove(shelf))).toEqual(['moved desk,remove shelf', -800]);
    drag.cancel();
    expect([flush(), entry('desk').pos]).toEqual([['moved desk'], [-100, 200, 300]]);
  });

  it('loses no edit when the transmitter throws, and translates none twice', () => {
    const { space, desk, init, transmitter, flush, entry } = linked();
    transmitter.failure = new Error('away');
    desk.move({ pos: [5, 0, 0] });
    const brief = space.put(init('brief'));
    const kept = space.put(init('kept'));
    expect(flush).toThrow('away');
    space.remove(brief);
    kept.move({ pos: [7, 0, 0] });
    transmitter.failure = undefined;
    expect(flush()).toEqual(['moved desk', 'add kept']);
    expect([entry('desk').pos[0], entry('kept').pos[0], entry('kept').meshes[0].pos[0]]).toEqual([-500, -700, -100]);
  });

  it('loses no edit when an asynchronous transmitter rejects', async () => {
    const transmitter = new (class extends Recorder {
      override async send(scene, edits) {
        super.send(scene, edits);
      }
    })();
    const { desk, connection } = linked(undefined, transmitter);
    transmitter.failure = new Error('away');
    desk.move({ pos: [5, 0, 0] });
    await expect(connection.flushAndWait()).rejects.toThrow('away');
    transmitter.failure = undefined;
    await connection.flushAndWait();
    expect(transmitter.sent).toEqual([['all'], ['moved desk']]);
  });

  it('starts over after a translator has thrown', () => {
    const translator = new LeftHandedSceneTranslator('cm');
    const { desk, flush, entry } = linked(translator);
    translator.translate = () => {
      delete translator.translate;
      throw new Error('half way');
    };
    desk.move({ pos: [5, 0, 0] });
    expect(flush).toThrow('half way');
    expect([flush(), entry('desk').pos, entry('shelf').pos]).toEqual([['all'], [-500, 0, 0], [-100, 200, 300]]);
  });

  it('needs a link, and works without a translator', () => {
    const { space, connection, transmitter, entry } = linked();
    connection.configure(new Primitive3DSceneReader(), transmitter);
    connection.flush();
    expect(entry('desk').pos).toEqual([1, 2, 3]);
    connection.unlinkFrom(space);
    expect(() => connection.flush()).toThrow('linkTo');
  });
});

describe('a space', () => {
  it('shows a drag, and keeps the committed pose for a cancel', () => {
    const { space, desk } = linked();
    const drag = space.animate([desk]);
    drag.move(desk, { pos: [5, 5, 5] });
    desk.move({ pos: [2, 2, 2] });
    expect([desk.animating, space.animating, desk.pos]).toEqual([true, true, [5, 5, 5]]);
    expect(() => space.animate([desk])).toThrow('another drag');
    drag.cancel();
    expect([desk.animating, space.animating, desk.pos]).toEqual([false, false, [2, 2, 2]]);
  });

  it('raises its events in order, and says who changed a prop', () => {
    const space = new Space();
    const heard: string[] = [];
    for (const event of ['put', 'remove', 'change', 'suspend', 'unsuspend'] as const)
      space.on(event, () => heard.push(event));
    space.on('prop', (_, { key, previous, value, by }) => heard.push(`${key} ${previous} to ${value} by ${by}`));
    const chair = space.put({ id: 'chair', props: { legs: 4 } });
    space.suspend(chair);
    space.unsuspend(chair);
    chair.setProps({ legs: 3 });
    applyScheme(space, { values: { legs: 5 } });
    space.remove(chair);
    expect(heard.join()).toBe('put,suspend,unsuspend,change,legs 4 to 3 by code,change,legs 3 to 5 by user,remove');
  });

  it("calls a scheme's hooks around the whole push", () => {
    const space = new Space();
    const [a, b] = ['a', 'b'].map((id) => space.put({ id, props: { legs: 4 } }));
    const calls: string[] = [];
    applyScheme(
      space,
      { values: { legs: 5 } },
      {
        beforePush: ({ snapper }) => calls.push(`before ${snapper.id} ${a.props.legs}`) > 0 && snapper !== b,
        afterPush: ({ snapper, key, value }) => calls.push(`after ${snapper.id} ${key} ${value}`),
      },
    );
    expect([calls, b.props.legs]).toEqual([['before a 4', 'before b 4', 'after a legs 5'], 4]);
  });

  it('bounds a model in local coordinates', () => {
    const model = [{ mesh: Mesh.from(box()), pos: [1, 0, 0], scale: [-2, 1, 3] }];
    expect(new Space().put({ id: 'a', pos: [50, 0, 0], model }).localBound()).toEqual({
      min: [-1, 0, 0],
      max: [1, 1, 3],
    });
  });

  it('keeps vessels by key and tag, and shows only the active ones', () => {
    const { space, desk, flush, entry, connection } = linked();
    desk.vessels.put(
      { key: 'tint', kind: 'override', tags: ['hint'], material: { baseColor: [1, 0, 0] } },
      { key: 'box', kind: 'highlight' },
    );
    desk.vessels.copyByTag('hint', space.get('shelf').vessels);
    desk.vessels.updateByTag('hint', { active: false });
    flush();
    expect(desk.vessels.dump()).toBe('"tint" override inactive #hint\n"box" highlight active');
    expect([entry('desk'), entry('shelf')].map(({ meshes }) => meshes[0].material === 'pine')).toEqual([true, false]);
    expect([connection.scene.entries.size, connection.stats.snapperCount, space.size]).toEqual([3, 2, 2]);
    space.remove(desk);
    flush();
    expect(connection.scene.entries.size).toBe(1);
  });
});

it('counts the scene, and dumps custom statistics', () => {
  class Pages extends LiveCustomStatistics {
    appendDumpData(lines, indent) {
      lines.push(`${' '.repeat(indent)}pages: 3`);
    }
  }
  const { stats } = linked().connection;
  stats.putCustom(new Pages());
  expect(stats).toMatchObject({ snapperCount: 2, materialCount: 1, meshCount: 2, uniqueMeshes: 1, flushCount: 1 });
  expect(stats.dumpData()).toMatch(/uniqueMeshes: 1\n[^]*readerTime: [\d.]+ ms\n[^]* {4}Pages:\n {8}pages: 3$/);
});
