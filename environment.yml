# All that ./run and tests/run need, for a machine where you have no root: see docs/installing.md.
#
#   micromamba create -f environment.yml && micromamba activate chyle     # or conda, or mamba
name: chyle
channels:
  - conda-forge
  - nodefaults
dependencies:
  # [build] With this glibc and compiler, the tarball runs on Rocky 8 and later.
  - binutils
  - catch2
  - ccache
  - cli11
  - cmake >=3.25
  - eigen
  - fftw
  - fmt
  - font-ttf-dejavu-sans-mono
  - freetype
  - gcc 13.*
  - gxx 13.*
  - hdf5 * nompi*
  - libboost-devel
  - libdeflate
  - libhwy
  - make
  - muparser
  - ninja
  - nlohmann_json
  - nodejs
  - pkg-config
  - rapidcheck
  - sysroot_linux-64 2.28.* # on ARM, sysroot_linux-aarch64
  - tomlplusplus
  - udunits2
  - zlib
  # [python]
  - numpy >=2
  - pandas
  - pip
  - pybind11
  - python 3.12.*
  - python-build
  - setuptools
  - tqdm
  - wheel
  - xarray
  # [test]
  - doxygen
  - ffmpeg
  - git
  - gmsh
  - groff
  - h5py
  - ipykernel
  - jsonschema
  - matplotlib-base
  - nbclient
  - patch
  - pillow
  - pint
  - pytest
  - scipy
  - selenium
  - time
  - vtk-base
