"""The properties of angles, tees and channels by finite elements, from sectionproperties. Its x is our z."""

import math

from sectionproperties.analysis import Section
from sectionproperties.pre import library

# Points to a rounded corner.
ARC = 12


def meshed(geometry, thickness, fineness):
    section = Section(geometry.create_mesh(thickness**2 / fineness))
    section.calculate_geometric_properties()
    section.calculate_warping_properties()
    return section


def torsion_of(section):
    """A coarse mesh overstates J a little."""
    return {"area": section.get_area(), "j": section.get_j(), "cw": section.get_gamma()}


def bending_of(section):
    section.calculate_plastic_properties()
    moduli = section.get_z()
    return {
        **dict(zip(("i_major", "i_minor"), section.get_ic(), strict=False)),
        **dict(zip(("z_major", "z_minor"), section.get_s(), strict=True)),
        "w_major": min(moduli[:2]),
        "w_minor": min(moduli[2:]),
    }


def angle_outline(h, b, t, r):
    return library.angle_section(d=h, b=b, t=t, r_r=r, r_t=min(r / 2, t), n_r=ARC)


def angle(h, b, t, r=0, fineness=2):
    section = meshed(angle_outline(h, b, t, r), t, fineness)
    z_centroid, y_centroid = section.get_c()
    i_major, i_minor = section.get_ip()
    # Its first principal axis is our z, and may point either way.
    phi = math.radians(section.get_phi())
    sign = math.copysign(1, math.cos(phi))
    z_shear, y_shear = section.get_sc_p()
    moduli = section.get_zp()
    return torsion_of(section) | {
        "i_major": i_major,
        "i_minor": i_minor,
        "w_major": min(moduli[:2]),
        "w_minor": min(moduli[2:]),
        "y_centroid": y_centroid,
        "z_centroid": z_centroid,
        "y_shear": sign * y_shear,
        "z_shear": sign * z_shear,
        "principal_angle": phi % math.pi,
        "beta": -sign * section.get_beta_p()[0],
    }


def double_angle(h, b, t, gap=0, r=0, fineness=2):
    one = angle(h, b, t, r, fineness)
    right = angle_outline(h, b, t, r).shift_section(x_offset=max(gap, 1e-6) / 2)
    pair = Section((right + right.mirror_section(axis="y", mirror_point=(0, 0))).create_mesh([0, 0]))
    pair.calculate_geometric_properties()
    return {
        **bending_of(pair),
        **{name: 2 * one[name] for name in ("area", "j", "cw")},
        **{name: one[name] for name in ("y_centroid", "z_centroid")},
        "component_radius": math.sqrt(one["i_minor"] / one["area"]),
    }


def tee(h, b, tw, tf, r=0, fineness=2):
    section = meshed(library.tee_section(d=h, b=b, t_f=tf, t_w=tw, r=r, n_r=ARC), min(tw, tf), fineness)
    _, y = section.get_c()
    placed = {"y_centroid": h - y, "y_shear": section.get_sc()[1] - y, "beta": -section.get_beta()[0]}
    return torsion_of(section) | bending_of(section) | placed


def channel(h, b, tw, tf, r=0, toe_radius=0, slope=0, fineness=2):
    if slope:
        # The library measures tf halfway between the web and the toe. So does a UPN, but only above 300 mm.
        tf -= slope * tw / 2 if h <= 300 else 0
        alpha = math.degrees(math.atan(slope))
        outline = library.tapered_flange_channel(h, b, tf, tw, r_r=r, r_f=toe_radius, alpha=alpha, n_r=ARC)
    else:
        outline = library.channel_section(d=h, b=b, t_f=tf, t_w=tw, r=r, n_r=ARC)
    section = meshed(outline, min(tw, tf), fineness)
    z, _ = section.get_c()
    return torsion_of(section) | bending_of(section) | {"z_centroid": z, "z_shear": section.get_sc()[0] - z}
