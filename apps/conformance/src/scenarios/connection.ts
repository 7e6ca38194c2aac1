import { wire } from '#protocol';
import { check, type Scenario } from '../trial.js';
import { chair, chairs, floor, ROOM } from './drawings.js';
import { checkKept } from './edits.js';

export const CONNECTION: Scenario[] = [
  {
    name: 'a dropped connection is resumed',
    async run(trial) {
      const { relay } = trial;
      const before = await trial.start(chairs(500));
      await trial.patch({ move: [{ id: 'chair-3', pos: [0, 0, 3] }] });
      await trial.inStep();
      relay.reachable = false;
      relay.link.cut();
      await trial.patch({ put: [chair('new')], move: [{ id: 'chair-1', pos: [0, 0, 1] }], remove: ['chair-2'] });
      const { error } = await trial.until('the loss to show', ({ state }) => state === 'connecting');
      check(error, 'the status gives no reason for the loss');
      relay.reachable = true;
      checkKept(before, await trial.inStep());
      check(relay.link.wholeScenes === 0, 'the whole scene was sent again: Hello.resume lacks the latest position');
      check(relay.link.assets.length === 0, 'the mesh was sent again: Hello.have lacks it');
    },
  },
  {
    name: 'a connection dropped within a step and within an asset',
    async run(trial) {
      const cuts = new Set(['fragment', 'asset']);
      trial.relay.tamper = (bytes, { fragment, asset }, link) => {
        // A close, unlike a cut, lets the pieces before this one arrive.
        if (cuts.delete(fragment?.last ? 'fragment' : asset?.offset ? 'asset' : '')) link.close();
        return [bytes];
      };
      const path = [1, 2, 3, 4, 5, 6].map((level) => `${level}`.repeat(200));
      const { snappers, ...rest } = chairs(250);
      await trial.start({
        ...rest,
        meshes: { ...rest.meshes, floor: floor(600_000) },
        snappers: [...snappers.map((each) => ({ ...each, path })), { id: 'floor', model: [{ mesh: 'floor' }] }],
      });
      check(cuts.size === 0, 'the connection was meant to drop twice');
    },
  },
  {
    name: 'joining and rejoining during continuous edits',
    async run(trial) {
      await trial.put(chairs(20));
      let editing = true;
      const edits = (async () => {
        for (let i = 0; editing; i++) {
          const remove = i < 5 ? [] : [`extra-${i - 5}`];
          const move = [{ id: `chair-${i % 20}`, pos: [i % 100, 1, 0] }];
          await trial.producer.patch({ put: [chair(`extra-${i}`)], move, remove });
        }
      })();
      try {
        await trial.open();
        for (let links = 1; links <= 3; links++) {
          await trial.until(
            'a connection',
            () => trial.relay.links.length >= links && trial.relay.link.acknowledged > 4,
          );
          trial.relay.link.cut();
        }
      } finally {
        editing = false;
        await edits;
      }
      await trial.inStep();
    },
  },
  {
    name: 'a restart of the service',
    async run(trial) {
      const { relay } = trial;
      const before = await trial.start(ROOM);
      relay.reachable = false;
      await trial.during(trial.service.restart());
      // The handles of the new epoch then stand for other entries.
      await trial.patch({ remove: ['chair-0', 'lamp'], materials: { wool: { roughness: 1 } }, put: [chair('new')] });
      relay.reachable = true;
      checkKept(before, await trial.inStep());
      check(relay.link.assets.length === 0, 'assets were sent again: Hello.have lacks them');
      await trial.patch({ move: [{ id: 'desk', pos: [1, 1, 1] }], remove: ['chair-1'] });
      await trial.inStep();
    },
  },
  {
    name: 'a link that goes silent',
    async run(trial) {
      trial.relay.tamper = (bytes, { welcome, edits }, link) => {
        if (welcome) return [wire.ServerMessage.encode({ welcome: { ...welcome, heartbeatMs: 100 } }).finish()];
        if (edits) link.stall();
        trial.relay.tamper = undefined;
        return [bytes];
      };
      const { errors } = await trial.start(ROOM);
      check(errors > 0, 'the silence was not counted as an error');
    },
  },
  {
    name: 'a wrong token',
    async run(trial) {
      let reason = '';
      trial.relay.tamper = (bytes, { failure }) => {
        reason = failure?.message ?? reason;
        return [bytes];
      };
      await trial.put(ROOM);
      await trial.open({ token: 'not-the-token' });
      const { error } = await trial.until('the state "failed"', ({ state }) => state === 'failed');
      check(reason && error.includes(reason), `the status says "${error}", and not the service's "${reason}"`);
      check(trial.relay.links.length === 1, 'the receiver tried again after a failure without "retry"');
    },
  },
  {
    name: 'a failure with an unknown code that may be retried',
    async run(trial) {
      await trial.start(ROOM);
      const { link } = trial.relay;
      const failure = { code: 'from-a-later-version', message: 'försök igen', retry: true };
      trial.relay.reachable = false;
      link.inject(wire.ServerMessage.encode({ failure }).finish());
      link.close();
      await trial.until('the failure to show', ({ errors }) => errors > 0);
      trial.relay.reachable = true;
      await trial.patch({ remove: ['desk'] });
      await trial.inStep();
    },
  },
];
