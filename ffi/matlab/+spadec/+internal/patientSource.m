function source = patientSource(patients)
    % The gateway's form of many patients: that of tableSource, or a count and a function.
    % [PATIENT, PROBLEM] = SOURCE.fetch(j) gives the j-th, loaded and with a name.
    source = spadec.internal.tableSource(patients);
    if ~isempty(source)
        return
    end
    if isstruct(patients)
        patients = num2cell(patients);
    elseif ~iscell(patients)
        patients = {patients};
    end
    spadec.internal.require(~isempty(patients), 'there are no patients');
    source = struct('count', numel(patients), 'fetch', @(position) fetchFrom(patients, position));
end

function [patient, problem] = fetchFrom(patients, position)
    [patient, problem] = deal([]);
    name = sprintf('%d', position);
    try
        patient = spadec.internal.onePatient(patients{position});
    catch cause
        if ismember(cause.identifier, {'spadec:outOfMemory', 'Octave:bad-alloc', 'MATLAB:nomem'})
            rethrow(cause);
        elseif strncmp(cause.message, 'patient ', 8)
            name = '';
        end
        problem = struct('identifier', cause.identifier, 'message', cause.message, 'patient', name);
        return
    end
    patient.id = patient.name;
    if isempty(patient.name)
        patient.name = name;
    end
end
