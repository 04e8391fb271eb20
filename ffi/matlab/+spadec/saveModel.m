function saveModel(model, file)
    % SPADEC.SAVEMODEL  Write a model to a file.
    %
    %   spadec.saveModel(MODEL, FILE) writes the format that spadec.loadModel, the
    %   spadec program, C and R read. An existing FILE is replaced only once the new
    %   one is complete. A model is also a plain struct, which SAVE and LOAD keep.
    %
    %   See also spadec.loadModel, spadec.fit.

    spadec.internal.require(nargin == 2, 'spadec.saveModel needs a model and a file name');
    bytes = spadec.internal.bytesOf(model);
    file = spadec.internal.fileName(file);
    % A damaged model must not replace a good file.
    spadec.internal.modelFrom(bytes);
    spadec.internal.writeFile(file, bytes);
end
