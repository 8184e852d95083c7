# conda env create -f environment.yml && conda activate barrons
name: barrons
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - clarabel==0.11.1
      - cma==4.6.0
      - filelock==4.7.0
      - hydra-core==1.3.8
      - joblib==1.6.0
      - matplotlib==3.11.2
      - mosek==11.2.9; (sys_platform == 'linux' and (platform_machine == 'x86_64' or platform_machine == 'aarch64')) or (sys_platform == 'darwin' and platform_machine == 'arm64') or (sys_platform == 'win32' and platform_machine == 'AMD64')
      - narwhals==2.31.0
      - numba==0.68.1; sys_platform != 'darwin' or platform_machine != 'x86_64'
      - numba==0.62.1; sys_platform == 'darwin' and platform_machine == 'x86_64'
      - numpy==2.4.6; sys_platform != 'darwin' or platform_machine != 'x86_64'
      - numpy==2.3.5; sys_platform == 'darwin' and platform_machine == 'x86_64'
      - omegaconf==2.3.1
      - openpyxl==3.1.5
      - pandas==3.1.2
      - platformdirs==4.16.0
      - psutil==7.2.2
      - pyarrow==26.0.1
      - pyyaml==6.0.5
      - scipy==1.17.1
      - seaborn==0.13.2
      - threadpoolctl==3.8.0
      - tqdm==4.70.2
