import { Vessels } from '#vessels';
import { Animation } from './animation.js';
import type { Material3D } from './material.js';
import { Snapper } from './snapper.js';
import type { Space } from './space.js';
import { materialLike, modelOf } from './vessel-looks.js';
import { checkVessel, type Vessel, type VesselMark } from './vessel.js';

/** The source of the entries that show vessels. No producer can have it. */
export const OVERLAY_SOURCE = '/vessels';

export type VesselOwner = Space | Snapper | Animation;

/** Where an overlay comes from. */
export interface Shown {
  readonly owner: VesselOwner;
  readonly vessel: Vessel;
  readonly mark: VesselMark;
}

/**
 * Shows a space's vessels. Each active one becomes a snapper in a second space, which follows the one that it is on.
 * Readers then treat overlays like anything else, and whatever looks only at the first space never meets one.
 */
export class Overlays {
  readonly #drawing: Space;
  readonly #vessels = new WeakMap<VesselOwner, Vessels<Vessel>>();
  /** Those that have any. Without one, the space's events are left alone, and its drags cost no more than before. */
  readonly #owners = new Set<VesselOwner>();
  /** The overlay snappers on each snapper, or on the space. */
  readonly #on = new Map<Snapper | Space, Snapper[]>();
  readonly #shown = new WeakMap<Snapper, Shown>();
  readonly #overrides = new Map<Snapper, Material3D>();
  #stopFollowing: (() => void)[] = [];

  constructor(
    drawing: Space,
    readonly space: Space,
  ) {
    this.#drawing = drawing;
  }

  vesselsOf(owner: VesselOwner): Vessels<Vessel> {
    let vessels = this.#vessels.get(owner);
    if (!vessels) {
      vessels = new Vessels<Vessel>(
        () => this.#changed(owner),
        (vessel) => checkVessel(vessel, kindOf(owner)),
      );
      this.#vessels.set(owner, vessels);
    }
    return vessels;
  }

  shownBy(overlay: Snapper): Shown | undefined {
    return this.#shown.get(overlay);
  }

  overrideOf(snapper: Snapper): Material3D | undefined {
    return this.#overrides.get(snapper);
  }

  forget(owner: VesselOwner): void {
    this.#vessels.delete(owner);
    if (this.#owners.has(owner) || this.#on.has(owner as Snapper)) this.#changed(owner);
  }

  #changed(owner: VesselOwner): void {
    if (this.#vessels.get(owner)?.size) this.#owners.add(owner);
    else this.#owners.delete(owner);
    if (this.#owners.size === 0) for (const stop of this.#stopFollowing.splice(0)) stop();
    else if (this.#stopFollowing.length === 0) this.#follow();
    for (const target of owner instanceof Animation ? owner.snappers : [owner]) this.#show(target);
  }

  #follow(): void {
    const drawing = this.#drawing;
    const showAgain = (snapper: Snapper): void => {
      if (this.#owners.has(snapper) || (snapper.animation && this.#owners.has(snapper.animation))) this.#show(snapper);
    };
    this.#stopFollowing = [
      drawing.on('remove', (snapper) => this.forget(snapper)),
      drawing.on('change', (snapper, what) => {
        if (what === 'content') showAgain(snapper);
        else for (const overlay of this.#on.get(snapper) ?? []) overlay.move(snapper);
      }),
      ...(['suspend', 'unsuspend', 'doom'] as const).map((event) => drawing.on(event, showAgain)),
    ];
  }

  /** Makes the overlays of one snapper, or of the space, afresh. A reader finds out what really differs. */
  #show(target: Snapper | Space): void {
    const snapper = target instanceof Snapper ? target : undefined;
    const owners = snapper?.animation ? [snapper, snapper.animation] : [target];
    const active = (snapper && !snapper.active ? [] : owners).flatMap((owner) =>
      (this.#vessels.get(owner)?.list() ?? []).flatMap((vessel) =>
        vessel.active === false ? [] : [{ owner, vessel }],
      ),
    );

    for (const overlay of this.#on.get(target) ?? []) this.space.remove(overlay);
    const drawn = active.filter(({ vessel }) => vessel.kind !== 'override' || vessel.props);
    if (drawn.length > 0)
      this.#on.set(
        target,
        drawn.map(({ owner, vessel }) => this.#draw(owner, vessel, snapper)),
      );
    else this.#on.delete(target);

    const material = active.findLast(({ vessel }) => vessel.kind === 'override')?.vessel.material;
    if (snapper) this.#override(snapper, material && materialLike(material));
  }

  #draw(owner: VesselOwner, vessel: Vessel, on: Snapper | undefined): Snapper {
    const { kind = 'plain', tags = [], props, propDefs } = vessel;
    // A service puts the connection before a line break, so that two may use one key.
    const key = vessel.key.slice(vessel.key.indexOf('\n') + 1);
    const mark = { key, kind, tags, owner: kindOf(owner), source: on?.source ?? '', objectId: on?.id ?? '' };
    const overlay = new Snapper({
      source: OVERLAY_SOURCE,
      id: JSON.stringify([mark.owner, mark.source, mark.objectId, vessel.key]),
      name: key,
      path: ['Overlays'],
      pos: on?.pos,
      rot: on?.rot,
      layers: on?.layers,
      model: modelOf(vessel, on?.localBound()),
      props,
      propDefs,
    });
    this.#shown.set(overlay, { owner, vessel, mark });
    return this.space.put(overlay);
  }

  #override(snapper: Snapper, material: Material3D | undefined): void {
    if (material === this.#overrides.get(snapper)) return;
    if (material) this.#overrides.set(snapper, material);
    else this.#overrides.delete(snapper);
    snapper.redraw();
  }
}

function kindOf(owner: VesselOwner): VesselMark['owner'] {
  return owner instanceof Animation ? 'animation' : owner instanceof Snapper ? 'snapper' : 'space';
}
