% spadec: imaging biomarkers by spatial process decomposition.
%
% Patients
%   spadec.scan        - An image with a mask.
%   spadec.points      - Intensities at points.
%
% Features
%   spadec.fit         - Fit a model to a cohort.
%   spadec.extract     - Features of new patients.
%   spadec.predict     - A patient's noise-free image and its standard error.
%
% The model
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
