function patient = read(image, mask, varargin)
    % SPADEC.READ  A patient from an image file and a mask file.
    %
    %   P = spadec.read(IMAGE, MASK) reads the two as the spadec program does, in any
    %   format that it knows. P is as from spadec.scan, so every function takes it:
    %     image         The intensities as doubles, with the file's slope applied.
    %     mask          True inside the ROI, on the image's grid.
    %     voxelToWorld  The voxel-to-world matrix, in LPS millimetres.
    %   Whatever is doubtful in the files is raised as a warning.
    %
    %   P = spadec.read(..., NAME, VALUE) takes 'Name', the text that stands for the
    %   patient in results and messages, and the settings that spadec.settings lists
    %   under Files, such as 'Label'.
    %
    %   For a whole cohort, give its table to spadec.fit or spadec.extract instead.
    %   They then read in parallel and keep no image.
    %
    %   See also spadec.scan, spadec.predict, spadec.settings.

    spadec.internal.require(nargin >= 2, 'spadec.read needs the files of an image and a mask');
    options = spadec.internal.splitOptions(struct('Name', ''), varargin);
    spadec.internal.require(spadec.internal.isText(options.Name), 'Name must be text');
    try
        found = spadec.internal.call('read', spadec.internal.userPath(image, 'the image'), ...
                                     spadec.internal.userPath(mask, 'the mask'), options);
    catch problem
        spadec.internal.raise(problem, options.Name);
    end
    doubts = struct('patient', options.Name, 'cautions', {found.warnings});
    spadec.internal.raiseWarnings(spadec.internal.notices(spadec.internal.cautionsOf({doubts})));
    patient = spadec.scan(found.image, found.mask, found.voxelToWorld, 'Name', options.Name);
end
