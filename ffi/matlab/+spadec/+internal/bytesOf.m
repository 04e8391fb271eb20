function bytes = bytesOf(model)
    % The saved form of a model. Its other fields only describe it.
    usable = isstruct(model) && isscalar(model) && isfield(model, 'bytes') && ...
             isa(model.bytes, 'uint8');
    spadec.internal.require(usable, 'the model must come from spadec.fit or spadec.loadModel');
    bytes = model.bytes;
end
