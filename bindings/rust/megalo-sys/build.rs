//! Compiles the C library as its Meson files do, or links the one in `MEGALO_LIB_DIR`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// A kernel with its flags for GCC or Clang and for MSVC. The rest must run on any x86-64.
const X86_KERNELS: [(&str, &[&str], &str); 2] = [
    ("kernel/avx2.c", &["-mavx2"], "/arch:AVX2"),
    ("kernel/avx512.c", &["-mavx512f", "-mavx512bw"], "/arch:AVX512"),
];

fn target(property: &str) -> String {
    env::var(format!("CARGO_CFG_TARGET_{property}")).unwrap_or_default()
}

fn find_sources(folder: &Path, sources: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            // The MPI transport and the command are no part of the library.
            if !path.ends_with("mpi") && !path.ends_with("command") {
                find_sources(&path, sources)?;
            }
        } else if path.extension().is_some_and(|extension| extension == "c") {
            sources.push(path);
        }
    }
    Ok(())
}

fn compile(root: &Path) -> io::Result<()> {
    let (lib, include) = (root.join("lib"), root.join("include"));
    println!("cargo:rerun-if-changed={}", lib.display());
    println!("cargo:rerun-if-changed={}", include.display());
    println!("cargo:include={}", include.display());

    let mut sources = Vec::new();
    find_sources(&lib, &mut sources)?;
    sources.sort();
    let is_x86_kernel = |path: &PathBuf| X86_KERNELS.iter().any(|(file, ..)| path.ends_with(file));
    sources.retain(|path| !is_x86_kernel(path));

    // An unoptimised solver is of little use, even to a debug build. CFLAGS has the last word.
    let mut build = cc::Build::new();
    build.includes([&include, &lib]).std("c11").opt_level(3);
    build.debug(false).warnings(false);
    let msvc = build.get_compiler().is_like_msvc();
    if !msvc {
        // Fused multiply-add would make distances, and so routes, differ between processors.
        build.flag("-ffp-contract=off").flag("-fno-math-errno");
    }

    let mut objects = Vec::new();
    if target("ARCH") == "x86_64" {
        for (file, flags, msvc_flag) in X86_KERNELS {
            let mut kernel = build.clone();
            let msvc_flags = [msvc_flag];
            for flag in if msvc { &msvc_flags } else { flags } {
                kernel.flag(flag);
            }
            if !msvc && target("OS") == "windows" {
                // MinGW's GCC cannot align the stack for spilled vectors.
                kernel.flag_if_supported("-Wa,-muse-unaligned-vector-move");
            }
            objects.extend(kernel.file(lib.join(file)).compile_intermediates());
        }
    }
    for object in objects {
        build.object(object);
    }
    build.files(sources).compile("megalo");
    Ok(())
}

fn main() -> io::Result<()> {
    // The standard library already links libm and the threads.
    println!("cargo:rerun-if-env-changed=MEGALO_LIB_DIR");
    if let Ok(folder) = env::var("MEGALO_LIB_DIR") {
        println!("cargo:rustc-link-search=native={folder}");
        println!("cargo:rustc-link-lib=static=megalo");
        return Ok(());
    }
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("Cargo sets this"));
    if package.join("lib").is_dir() {
        return compile(&package);
    }
    // Git on Windows checks out the links to the C sources as plain files.
    let root = package.ancestors().nth(3);
    compile(root.expect("the package lies in bindings/rust of the repository"))
}
