% spadec: imaging biomarkers by spatial process decomposition.
%
% Patients
%   spadec.read        - An image and a mask from their files.
%   spadec.scan        - An image and a mask in memory.
%   spadec.points      - Intensities at points.
%
% Features
%   spadec.check       - Say what is wrong or odd in a cohort's files.
%   spadec.fit         - Fit a model to a cohort: a table of files, or patients.
%   spadec.extract     - Features of new patients.
%   spadec.predict     - A patient's noise-free image and its standard error.
%   spadec.settings    - The settings of a fit, with their defaults.
%
% The model
%   spadec.listColumns - What each column of its features means.
%   spadec.components  - The component functions at any points.
%   spadec.covariance  - The covariance function.
%   spadec.locate      - A scan's voxels in the model's coordinates.
%   spadec.saveModel   - Write a file that the spadec program, C and R also read.
%   spadec.loadModel   - Read such a file.
%
% Other
%   spadec.basis       - The thin-plate spline basis by itself.
%   spadec.build       - Compile the package.
%   spadec.version     - The library's version.
