# The conda package: the program, the SDK and the Python package. See docs/installing.md.
package:
  name: chyle
  version: 0.2.0

source:
  path: ../..

build:
  script:
    content: $PYTHON -m pip install --no-deps --no-build-isolation -v .
    env: # for npm, behind a site's own proxy
      NODE_EXTRA_CA_CERTS: ${{ env.get("NODE_EXTRA_CA_CERTS", default="") }}
  python:
    entry_points: [chyle = chyle.__main__:main]

requirements:
  build:
    - ${{ compiler("c") }}
    - ${{ compiler("cxx") }}
    - ${{ stdlib("c") }}
    - cmake >=3.25
    - ninja
    - nodejs
    - pkg-config
  host:
    - cli11
    - eigen
    - fftw
    - fmt
    - font-ttf-dejavu-sans-mono
    - freetype
    - hdf5 * nompi*
    - libboost-devel
    - libdeflate
    - libhwy
    - muparser
    - nlohmann_json
    - pip
    - pybind11
    - python
    - setuptools
    - tomlplusplus
    - udunits2
    - zlib
  run:
    - numpy
    - pandas
    - python
    - tqdm
    - xarray
  # A plugin is built with these, which its author adds with the compiler.
  run_constraints:
    - ${{ pin_compatible("eigen", upper_bound="x") }}
  ignore_run_exports:
    by_name: [libboost]

tests:
  - script: python -c "import chyle; chyle.run(chyle.example('rubber_band'), out='band')"

about:
  summary: Elastic structures in viscous fluid, by the immersed boundary method
  license: MIT
  license_file: LICENSE
