function patient = onePatient(patient)
    % Checks one patient, after calling the function that stands for it, if one does.
    if isa(patient, 'function_handle')
        patient = patient();
    end
    usable = isstruct(patient) && isscalar(patient) && ...
             isfield(patient, 'name') && spadec.internal.isText(patient.name) && ...
             any(isfield(patient, {'image', 'coordinates'}));
    spadec.internal.require(usable, ...
                            'expected one patient from spadec.read, spadec.scan or spadec.points');
    patient.name = char(patient.name);
end
