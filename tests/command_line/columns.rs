//! Every column of a table is accounted for, under whatever name.

use super::lattice::{assert_says, assert_uniform, table};
use super::*;

/// The values under each naming of position, velocity, field, h, m and u.
const VALUES: &str = "x y 0.1 0.2 0.3 1 2 3 0.2 0.027777777777777776 1.5";
const EXPECTED: [(&str, f64); 7] =
    [("vx", 0.1), ("vy", 0.2), ("vz", 0.3), ("Bx", 1.0), ("By", 2.0), ("Bz", 3.0), ("u", 1.5)];

#[test]
fn the_usual_namings_give_the_same_particles() {
    let folder = Folder::new();
    for headings in [
        "x,y,v1,v2,v3,B1,B2,B3,h,m,u",
        "x0,x1,v0,v1,v2,B0,B1,B2,h,m,u",
        "x1v,x2v,vel1,vel2,vel3,Bcc1,Bcc2,Bcc3,h,m,eint",
        "Points:0,Points:1,v:0,v:1,v:2,B:0,B:1,B:2,h,m,u",
        "x(1),x(2),v(1),v(2),v(3),B(1),B(2),B(3),h,pmass,utherm",
        "pos[0],pos[1],vel[0],vel[1],vel[2],mag[0],mag[1],mag[2],hsml,mass,u",
        "Coordinates_0,Coordinates_1,Velocities_0,Velocities_1,Velocities_2,MagneticField_0,MagneticField_1,MagneticField_2,SmoothingLength,Masses,InternalEnergy",
        "x,y,u,v,w,bx,by,bz,h,m,e",
        "x,y,u_x,u_y,u_z,magnetic_field_x,magnetic_field_y,magnetic_field_z,h,m,u",
        "xpos,ypos,x-velocity,y-velocity,z-velocity,magx,magy,magz,h,m,sie",
    ] {
        folder.write("t.csv", table(2, 6, headings, VALUES));
        let (columns, notes) = folder.convert("t.csv");
        assert!(!notes.contains("Not used"), "{notes}");
        assert_uniform(&columns, &EXPECTED, 1e-12);
    }
}

#[test]
fn a_note_says_what_each_column_became_and_names_the_rest() {
    let folder = Folder::new();
    folder.write("t.csv", table(2, 6, "x,y,v1,v2,B1,B2,x0,T,h,mass,u", "x y 0.1 0.2 1 2 5 10 0.2 0.0278 1.5"));
    let (columns, notes) = folder.convert("t.csv");
    assert_says(&notes, "read: x, y, v1 as vx, v2 as vy, B1 as Bx, B2 as By, h, mass as m, u. Not used: x0, T.");
    assert_says(&notes, "lacks Bz");
    assert_uniform(&columns, &[("vy", 0.2), ("By", 2.0)], 1e-12);
    assert_eq!(folder.run("t.csv")["time"], 0.0);
}

#[test]
fn u_is_a_velocity_beside_v_and_is_not_guessed_at_in_one_dimension() {
    let folder = Folder::new();
    folder.write("t.csv", table(2, 6, "x,y,u,v,m,h,rho,p,e", "x y 0.3 0.2 0.02777778 0.2 1 1 2.5"));
    let (columns, notes) = folder.convert("t.csv");
    assert_uniform(&columns, &[("vx", 0.3), ("vy", 0.2), ("P", 1.0), ("u", 2.5)], 1e-9);
    assert_says(&notes, "make it 1.4");
    folder.write("t.csv", table(1, 20, "x,u,m,h,rho,p", "x 0.3 0.05 0.06 1 1"));
    folder.refuse("run t.csv", "--columns u=vx");
    assert_uniform(&folder.convert("t.csv --columns u=vx").0, &[("vx", 0.3), ("P", 1.0)], 0.01);
}

#[test]
fn a_table_never_runs_without_a_field_or_velocity_that_it_seems_to_have() {
    let folder = Folder::new();
    for (headings, way_out) in [
        ("x,y,vx,vy,vz,Br,Bphi,Btheta,h,m,u", "br=Bx,bphi=By,btheta=Bz"),
        ("x,y,vx,vy,vz,f [G],g [G],k [G],h,m,u", "f=Bx[],g=By[],k=Bz[]"),
        ("x,y,vx,vy,vz,Bx,By,Bphi,h,m,u", "bphi=Bz"),
        ("x,y,vx,vy,vphi,Bx,By,Bz,h,m,u", "vphi=vz"),
    ] {
        folder.write("t.csv", table(2, 6, headings, VALUES));
        assert_says(&folder.convert("t.csv").1, "was not understood");
        folder.refuse("run t.csv t_end=0.01", "--columns");
        folder.run(&format!("t.csv t_end=0.01 --columns {way_out} --dump later.txt"));
        assert_uniform(&folder.columns("later.txt"), &EXPECTED, 1e-5);
    }
    folder.run("t.csv t_end=0.01 --columns vphi=none");
}

#[test]
fn columns_that_contradict_each_other_are_refused_with_the_way_to_choose() {
    let folder = Folder::new();
    let of = |values: &str| table(2, 6, "# gamma = 1.4\nx,y,vx,vy,h,m,rho,u,P", &format!("x y 0 0 0.2 {values}"));
    folder.write("t.csv", of("0.02777778 1 1.5 1"));
    folder.refuse("run t.csv", "Keep u with --columns p=none, or P with --columns u=none");
    assert_uniform(&folder.convert("t.csv --columns p=none").0, &[("P", 0.6)], 1e-6);
    assert_uniform(&folder.convert("t.csv --columns u=none").0, &[("u", 2.5)], 0.01);
    folder.write("t.csv", of("27.77778 1 2.5 1"));
    folder.refuse("run t.csv", "Keep m with --columns rho=none, or rho with --columns m=none");
    assert_uniform(&folder.convert("t.csv --columns rho=none").0, &[("rho", 1000.0)], 0.01);
    assert_uniform(&folder.convert("t.csv --columns m=none").0, &[("m", 1.0 / 36.0)], 1e-9);
    folder.write("t.csv", table(2, 6, "x,y,vx,vy,B0,B1,B2,B3,h,m,u", VALUES));
    folder.refuse("run t.csv", "numbered from 0 to 3");
    assert_uniform(&folder.convert("t.csv --columns b0=none").0, &[("Bx", 1.0), ("Bz", 3.0)], 1e-12);
    folder.write("t.csv", table(2, 6, "x,y,time,m", "x y x 1"));
    folder.refuse("run t.csv", "more than one time");
}

#[test]
fn a_table_with_no_header_has_its_columns_named_by_hand() {
    let folder = Folder::new();
    for separator in [",", " ", "\t", ";"] {
        folder.write("t", table(2, 6, "", &format!("7 {VALUES}")).replace(',', separator));
        folder.refuse("run t", "Name its 12 columns in turn");
        let (columns, notes) = folder.convert("t --columns none,x,y,vx,vy,vz,Bx,By,Bz,h,m,u");
        assert_uniform(&columns, &EXPECTED, 1e-12);
        assert_eq!(columns["x"].len(), 36);
        assert_says(&notes, "Not used: column 1.");
    }
    assert_uniform(&folder.convert("t --columns 2=x,3=y,9=Bx,11=m").0, &[("Bx", 3.0)], 1e-12);
    folder.refuse("run t --columns x,y", "names 2 columns, and the table has 12");
    folder.refuse("run t --columns 13=x", "a number from 1 to 12");
    folder.refuse("run t --columns 1=rh0", "did you mean rho?");
    folder.refuse("run sod --columns 1=x", "is for a table");
}

#[test]
fn names_are_fitted_to_their_rows() {
    let folder = Folder::new();
    let (names, rows) = ("x y vx vy vz Bx By Bz h m u", table(2, 6, "", VALUES).replace(',', " "));
    let numbered = |form: &dyn Fn(usize, &str) -> String| {
        names.split(' ').zip(1..).map(|(name, number)| form(number, name)).collect::<Vec<_>>().join("   ")
    };
    let indexed: String = rows.trim().lines().enumerate().map(|(row, line)| format!("\n{row} {line}")).collect();
    for text in [
        format!("{names}{indexed}"),
        format!("# columns: {names}{rows}"),
        format!("VARIABLES = {names}{rows}"),
        format!("# {}{rows}", numbered(&|number, name| format!("{name}({number})"))),
        format!("# {}{rows}", numbered(&|number, name| format!("[{number:02} {name:>11}]"))),
        format!("# {}{rows}", numbered(&|number, name| format!("{number}:{name}"))),
    ] {
        folder.write("t", text);
        assert_uniform(&folder.convert("t").0, &EXPECTED, 1e-12);
    }
    folder.write("t", format!("x y vx vy vz Bx By Bz h particle mass u{rows}"));
    folder.refuse("run t", "a name has a space in it");
    assert_uniform(&folder.convert(&format!("t --columns {}", names.replace(' ', ","))).0, &EXPECTED, 1e-12);
}

#[test]
fn no_row_is_dropped_or_joined_in_silence() {
    let folder = Folder::new();
    let text = table(2, 6, "# T = 10\n# time = 0.5, gamma = 1.4\nx,y,vx,vy,vz,Bx,By,Bz,h,m,u", VALUES);
    let row = "0.5,0.5,0,0,0,0,0,0,0.2,0.03,1.5";
    for (more, cause) in [
        (row.replace(',', " "), "line 40: this row does not have the separator"),
        (format!("x,y,vx,vy,vz,Bx,By,Bz,h,u,m\n{row}"), "line 40: here the columns get other names"),
        (format!("# time = 1\n{row}"), "line 40: a second time starts here"),
    ] {
        folder.write("t.csv", format!("{text}{more}"));
        folder.refuse("run t.csv", cause);
    }
    folder.write("t.csv", format!("{text}the end"));
    let status = folder.run("t.csv --dump out.txt");
    assert_says(&status["notes"].to_string(), "passed over: 1 in all, from line 40");
    assert_eq!(status["time"], 0.5);
    assert_uniform(&folder.columns("out.txt"), &[("P", 0.6)], 0.01);
}

#[test]
fn an_edit_that_makes_our_own_table_contradict_itself_is_refused() {
    let folder = Folder::new();
    folder.run("orszag-tang n=12 t_end=0 --dump a.csv");
    for (swapped, cause) in [(",rho,P,u,", "contradict each other"), (",rho,m,unused,P,", "its rho is")] {
        let own = if swapped.contains("unused") { ",m,rho,u,P," } else { ",rho,u,P," };
        folder.write("b.csv", folder.text("a.csv").replace(own, swapped));
        folder.refuse("run b.csv", cause);
    }
}
