"""Every column of a table is read for what it means, or named. Other formats are named too."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci

pytestmark = pytest.mark.filterwarnings("error::coaxind.CoaxindWarning")

S = ci.Section
RADIAL = [
    {"r_in": 10, "r_out": 14},
    {"r": 12, "dr": 4},
    {"ID": 20, "OD": 28},
    {"Inner diameter": 20, "Radial build": 4},
    {"O.D.": 28, "dr": 4},
    {"mean diameter": 24, "width": 4},
    {"Outer radius": 14, "dr": 4},
]
AXIAL = [
    {"z_low": -1, "z_high": 5},
    {"z": 2, "dz": 6},
    {"z": 2, "Length": 6},
    {"z_bottom": -1, "height": 6},
    {"z_top": 5, "dz": 6},
]


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    def written_and_loaded(content, name="coils.csv"):
        path = tmp_path_factory.getbasetemp() / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return ci.load(path)

    return written_and_loaded


@pytest.mark.parametrize("radial", RADIAL, ids=",".join)
@given(
    axial=st.sampled_from(AXIAL), unit=st.sampled_from([" [mm]", "_mm", " (mm)"]), data=st.data()
)
def test_any_mix_of_radii_diameters_and_heights_gives_the_rectangle(
    load, radial, axial, unit, data
):
    cells = [(title + unit, str(value)) for title, value in (radial | axial).items()]
    titles, values = zip(*data.draw(st.permutations([*cells, ("Coil", "A")])), strict=True)
    model = load(f"{','.join(titles)}\n{','.join(values)}")
    assert model == ci.Model([ci.Conductor("A", S.rectangle(0.01, 0.014, -0.001, 0.005))])


def test_id_is_a_name_unless_it_stands_beside_od(load):
    assert load("ID,r,z,dr,dz\n7,1,0,0.1,0.1").names == ["7"]
    [coil] = load("ID,ID [cm],OD [cm],length [cm]\n7,2,4,1").conductors
    assert coil == ci.Conductor("7", S.rectangle(0.01, 0.02, -0.005, 0.005))


def test_polarity_and_layers_multiply_the_turns(load):
    rows = "A,1,0,.1,.1,12,1\nA,1,1,.1,.1,12,-1.0\nB,2,0,.1,.1,3,-\nC,3,0,.1,.1,4,"
    model = load("name,r,z,dr,dz,turns,Polarity\n" + rows)
    assert [conductor.turns for conductor in model.conductors] == [(12, -12), -3, 4]
    assert load("r,z,dr,dz,turns per layer,layers\n1,0,.1,.1,8,5").conductors[0].turns == 40


def test_angles_shear_a_rectangle_as_in_efit(load):
    with pytest.warns(ci.CoaxindWarning, match="EFIT's, in degrees"):
        [section] = load("r,z,dr,dz,angle1,angle2\n2,0,0.2,0.1,45,0").conductors[0].sections
    exact = S.polygon([(1.9, -0.15), (2.1, 0.05), (2.1, 0.15), (1.9, -0.05)])
    assert section.to_shapely().hausdorff_distance(exact.to_shapely()) < 1e-15


def test_mu_r_and_remanence_make_cores_and_magnets(load):
    model = load(
        "name,r_in,r_out,z_low,z_high,turns,mu_r,remanence [mT],resistivity,saturation\n"
        "Coil,2,3,0,1,60,0.99999,,,\nSlug,0,1,0,1,,1000,,1e-7,1.5\nSlug,0,1,2,3,,,,,\n"
        "Magnet,4,5,0,1,1,1.05,-1300,,".replace("2,3,,,", "2,3,,1000,")
    )
    slug = [S.rectangle(0, 1, 0, 1), S.rectangle(0, 1, 2, 3)]
    assert model.bodies == (
        ci.Conductor("Coil", S.rectangle(2, 3, 0, 1), 60),
        ci.Core("Slug", slug, 1000, 1e-7, saturation=1.5),
        ci.Core("Magnet", S.rectangle(4, 5, 0, 1), 1.05, remanence=-1.3),
    )


def test_helices_strands_and_axes_have_columns(load):
    model = load(
        "name,r_start,z_start,r_end,z_end,r,z,wire_diameter,turns,left_handed,strand_diameter [mm],"
        "origin_x,axis_x,axis_z\nHelix,2,0,2,3,,,0.2,10.5,yes,0.1,,,\nRing,,,,,3,0,0.4,1,,,0.5,3,4"
    )
    assert model.bodies == (
        ci.Conductor.helix(
            "Helix", (2, 0), (2, 3), 10.5, 0.1, left_handed=True, strand_diameter=1e-4
        ),
        ci.Conductor("Ring", S.circle(3, 0, 0.2)).placed((0.5, 0, 0), (3, 0, 4)),
    )


def test_all_columns_that_are_not_read_are_named_in_one_warning(load):
    with pytest.warns(ci.CoaxindWarning) as given:
        model = load(
            "#,name,r,z,dr,dz,turns,layers,Current,wire_diameter,,Material,Owner,Remark\n"
            "1,A,1,0,0.1,0.1,8,5,2 kA,0.002,17,iron,Ann,20 °C"
        )
    [text] = [str(each.message) for each in given]
    assert '"layers", "Current", "wire_diameter", "number 11", "Material", "Owner" were' in text
    assert "turns_per_layer" in text and "mu_r" in text and model["A"].turns == 8


@pytest.mark.parametrize(
    ("title", "cell", "cure"),
    [("Units", "mm", r"r \[mm\]"), ("reversed", "yes", "polarity"), ("wound", "CW", "")],
)
def test_words_that_change_the_answer_are_named_too(load, title, cell, cure):
    with pytest.warns(ci.CoaxindWarning, match=f'"{title}" was not read.*{cure}'):
        load(f"name,r,z,dr,dz,turns,{title}\nA,100,0,10,10,5,{cell}")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("name,diameter,length,turns\nA,1,2,30", "header in row 1 describes no section"),
        ("ID,OD,length\n1,2,1\n3,4,1", 'lacks "z"'),
        ("ID,OD,length,z\n3,2,1,0", '"d_in" is greater than "d_out"'),
        ("r,z,dr,dz,polarity\n1,0,.1,.1,cw", "Write \\+1 or -1"),
        ("r,z,dr,dz,turns,mu_r\n1,0,.1,.1,60,500", 'core has no "turns"'),
        ("r,z,dr,dz,mu_r,resistance\n1,0,.1,.1,500,2", 'core has no "resistance"'),
        ("r,z,dr,dz,permeability\n1,0,.1,.1,0.002", "not in H/m"),
        ("r,z,dr,dz,angle1 [rad]\n1,0,.1,.1,1", "Use deg"),
    ],
)
def test_a_column_that_is_unclear_is_refused(load, table, message):
    with pytest.raises(ci.CoaxindError, match=message):
        load(table)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(9), r"old Excel.*\.xlsx"),
        ("a.mph", b"PK\x03\x04broken", "COMSOL.*STEP"),
        ("a.npz", b"PK\x03\x04broken", "NumPy"),
        ("a.txt", b"solid a\n facet normal 0 0 1", "surface mesh.*STEP"),
        ("a.dat", b"ISO-10303-21;\nHEADER;", r"STEP file.*\.step"),
        ("a.fee", b"[Format] = 1\n[Precision] = 1e-8", r"problem of FEMM.*\.fem"),
        ("g145419.02100", b"  EFITD 04/19/2018\n 1.7 3.2", "EFIT equilibrium.*mhdin"),
        ("coils.x", b"periods 5\nbegin filament\n", "MAKEGRID"),
        ("a.inp", b"* coil\n.units mm\n", "FastHenry"),
        ("a.s2p", b"# Hz Z RI R 1\n1 2 3", "Touchstone"),
        ("a.csv", b"L [H] to tolerance 0.0001,A\nA,1e-3", "matrix that CoaxInd exported"),
        ("a.csv", b"1,2\n3,4", "There is no header"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_programs_file_gets_its_name_and_a_cure(load, name, content, message):
    with pytest.raises(ci.CoaxindError, match=message):
        load(content, name)
