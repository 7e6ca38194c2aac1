import { describe, expect, it } from 'vitest';
import { guid, ifcOf, imported, rounded } from './models.js';
import { figuresOfSnapshot } from './scene-of.js';

const [A, B] = [guid('a'), guid('b')];

describe('IFC', () => {
  it.each(['IFC2X3', 'IFC4', 'IFC4X3_ADD2'])(
    '%s gives a snapper for each element, and shares shapes',
    async (schema) => {
      const { byId, meshes, warnings } = await imported(
        ifcOf(
          [
            { id: 'a', at: [5, 6, 7] },
            { id: 'b', name: 'Other' },
          ],
          { schema },
        ),
      );
      expect(byId).toMatchObject({ [A]: { name: 'Box', path: ['Level 1'], pos: [5, 6, 7] }, [B]: { name: 'Other' } });
      expect([Object.keys(meshes).length, warnings]).toEqual([1, []]);
    },
  );

  const inches = `#20=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(12.),#21);\n#21=IFCCONVERSIONBASEDUNIT(#24,.LENGTHUNIT.,'INCH',#22);
#22=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(25.4),#23);\n#23=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);\n#24=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);`;
  it.each([
    ['IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.)', undefined, 0.01],
    ["IFCCONVERSIONBASEDUNIT(#24,.LENGTHUNIT.,'FOOT',#20)", undefined, 0.3048],
    ['IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)', 'in', 0.0254],
  ] as const)('has its length unit in %s, unless %s is given', async (unit, given, metres) => {
    const { snapshot } = await imported(ifcOf([{ id: 'a', at: [10, 0, 0] }], { unit, more: inches }), { unit: given });
    const { max, volume } = figuresOfSnapshot(snapshot);
    expect(rounded([...max.map((value) => value / metres), volume / metres ** 3], 2)).toEqual([11, 0.5, 3, 6]);
  });

  it.each(['at', 'baked'])(
    'changes only a pose when a position in "%s" changes, at survey coordinates',
    async (how) => {
      const snapperAt = async (place: number[]) => (await imported(ifcOf([{ id: 'a', [how]: place }]))).byId[A];
      const [before, after] = [
        await snapperAt([500000.001, 6500000.002, 0]),
        await snapperAt([500003.3337, 6500001.5, 0]),
      ];
      expect(rounded(before.pos, 6)).toEqual([500000.001, 6500000.002, 0]);
      expect({ ...after, pos: rounded(after.pos, 6) }).toEqual({ ...before, pos: [500003.3337, 6500001.5, 0] });
    },
  );

  it.each([
    ['SK\\X2\\00C5\\X0\\P \\X2\\69055B50\\X0\\', 'SKÅP 椅子'],
    ['SK\\X\\C5P', 'SKÅP'],
    ['SK\\S\\EP', 'SKÅP'],
    ['\\X4\\0001FA91\\X0\\', '🪑'],
    ["Bob''s a\\\\b; #9", "Bob's a\\b; #9"],
    ['SKÅP 椅子', 'SKÅP 椅子'],
    ['\\X2\\D83EDE91\\X0\\', '🪑'],
    ['\\X2\\00e5\\X0\\ \\X\\e5', 'å å'],
    ['\\PE\\\\S\\P', 'а'],
    ["\\S\\' 5", '§ 5'],
    ['C:\\Temp\\x', 'C:\\Temp\\x'],
  ])('reads the name %s', async (name, meant) => {
    expect((await imported(ifcOf([{ id: 'a', name }]))).byId[A].name).toBe(meant);
  });

  it('has linear colours, and transparency', async () => {
    const more = `#20=IFCSTYLEDITEM(#106,(#21),$);\n#21=IFCSURFACESTYLE('Glass',.BOTH.,(#22));
#22=IFCSURFACESTYLERENDERING(#23,0.75,$,$,$,$,$,$,.FLAT.);\n#23=IFCCOLOURRGB($,0.50196,0.,1.);`;
    const { materials } = await imported(ifcOf([{ id: 'a' }], { more }));
    expect(rounded(materials.Glass.baseColor, 3)).toEqual([0.216, 0, 1, 0.25]);
  });

  it('keeps class, storey and properties, in metres and with its own before those of its type', async () => {
    const single = (id: number, name: string, value: string) =>
      `#${id}=IFCPROPERTYSINGLEVALUE('${name}',$,${value},$);`;
    const more = [
      `#20=IFCRELDEFINESBYPROPERTIES('${guid('r')}',$,$,$,(#100),#21);`,
      `#21=IFCPROPERTYSET('${guid('s')}',$,'Common',$,(#22,#23,#24,#25,#26,#27,#28));`,
      single(22, 'Width', 'IFCPOSITIVELENGTHMEASURE(250.)'),
      single(23, 'Code', "IFCLABEL('007')"),
      single(24, 'External', 'IFCBOOLEAN(.F.)'),
      single(25, 'U', 'IFCREAL(0.24)'),
      single(26, 'Unset', '$'),
      "#27=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW')),$);",
      "#28=IFCPROPERTYLISTVALUE('Sizes',$,(IFCINTEGER(1),IFCINTEGER(2)),$);",
      `#30=IFCRELDEFINESBYTYPE('${guid('t')}',$,$,$,(#100),#31);`,
      `#31=IFCWALLTYPE('${guid('u')}',$,'Brick',$,$,(#32,#35),$,$,$,.STANDARD.);`,
      `#32=IFCPROPERTYSET('${guid('v')}',$,'Common',$,(#33,#34));`,
      single(33, 'Code', "IFCLABEL('type')"),
      single(34, 'Fire', "IFCTEXT('EI60')"),
      `#35=IFCELEMENTQUANTITY('${guid('w')}',$,'Amounts',$,$,(#36));`,
      "#36=IFCQUANTITYLENGTH('Length',$,$,4200.,$);",
      '#40=IFCMAPCONVERSION(#4,#41,500000.25,6500000.5,12.,0.6,0.8,0.001);',
      "#41=IFCPROJECTEDCRS('EPSG:3006',$,$,$,$,$,#42);",
      '#42=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);',
    ].join('\n');
    const unit = 'IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)';
    const { byId, snapshot } = await imported(ifcOf([{ id: 'a', kind: 'IFCWALL' }], { unit, more }));
    expect(byId[A]).toMatchObject({ layers: ['IfcWall', 'Level 1'], pos: [0, 0, 0] });
    expect(byId[A].props).toEqual({
      name: 'Box',
      class: 'IfcWall',
      storey: 'Level 1',
      type: 'Brick',
      Common: { Width: 0.25, Code: '007', External: false, U: 0.24, Status: 'NEW', Sizes: [1, 2], Fire: 'EI60' },
      Amounts: { Length: 4.2 },
    });
    const mapConversion = { crs: 'EPSG:3006', eastings: 500000.25, northings: 6500000.5, metresPerMapUnit: 1 };
    expect(snapshot.props).toMatchObject({ mapConversion });
  });

  it('leaves out spaces and openings, unless they are asked for', async () => {
    const file = ifcOf([{ id: 'a' }, { id: 'b', kind: 'IFCSPACE' }, { id: 'c', kind: 'IFCOPENINGELEMENT' }]);
    const warnings = ['spaces are left out: 1 in all', 'openings are left out: 1 in all'];
    expect(await imported(file)).toMatchObject({ ids: [A], warnings });
    expect((await imported(file, { include: ['spaces', 'openings'] })).ids).toHaveLength(3);
  });

  it('keeps elements that share a GlobalId, and names one whose shape is lost', async () => {
    const twins = await imported(ifcOf([{ id: 'a' }, { id: 'a', at: [4, 0, 0] }]));
    expect([twins.ids, twins.warnings]).toEqual([[A, `${A}-2`], [expect.stringContaining(A)]]);
    const { ids, warnings } = await imported(ifcOf([{ id: 'a' }, { id: 'b' }]).replace('(#206)', '(#999)'));
    expect(ids).toEqual([A]);
    expect(warnings).toEqual([
      expect.stringContaining('#200 IfcBuildingElementProxy "Box"'),
      'line 35: #999 is not in the file',
    ]);
  });

  const whole = ifcOf([{ id: 'a' }]);
  it.each([
    [whole.slice(0, whole.indexOf('#104=') + 9), /^line 25: .* truncated/],
    [whole.replace('(#105));', '(#105);'), /^line 25: the brackets of "#104=IFCPRODUCTDEFINITIONSHAPE"/],
    [whole.replace('(#105));', '(#105))'), /^line 25: .* does not end with ";"/],
    [whole.replace("'Box'", "'Bob's'"), /^line 21: a string is not closed/],
    [whole.replace('#102=', 'oops\n#102='), /^line 23: "oops" does not start an instance/],
    [whole.replace('#102=', '#101='), /^line 23: #101 is defined twice/],
    [whole.replace("'IFC4'", "'IFC9'"), /schema "IFC9" is not read/],
    [whole.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), /is a STEP or IGES file/],
  ])('names what is wrong with a broken file (%#)', async (text, message) => {
    await expect(imported(text)).rejects.toThrow(message);
  });
});
