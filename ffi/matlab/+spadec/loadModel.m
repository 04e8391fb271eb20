function model = loadModel(file)
    % SPADEC.LOADMODEL  Read a model from a file.
    %
    %   MODEL = spadec.loadModel(FILE) reads a model that was saved from MATLAB,
    %   Octave, R, C or the spadec program, and checks every byte of it. FILE may
    %   be the folder that the program's fit wrote. See spadec.fit for the fields of
    %   MODEL.
    %
    %   See also spadec.saveModel, spadec.extract.

    spadec.internal.require(nargin == 1, 'spadec.loadModel needs a file name');
    if spadec.internal.isText(file) && ~isempty(char(file)) && ...
            isfile(fullfile(char(file), 'model.spadec'))
        file = fullfile(char(file), 'model.spadec');
    end
    file = spadec.internal.fileName(file);
    bytes = spadec.internal.readFile(file);
    try
        model = spadec.internal.modelFrom(bytes);
    catch problem
        error(struct('identifier', problem.identifier, 'message', [file, ': ', problem.message]));
    end
end
