"""Writes one matrix, [1.5 -2; 0 0.325], and one plant, in users' formats: write_matrices.py FOLDER"""
import os
import sys

import h5py
import numpy as np
import pandas as pd
from scipy import io, sparse

from mat_objects import Object, write_objects

os.chdir(sys.argv[1])
M = np.array([[1.5, -2], [0, 0.325]])

np.save("rows.npy", M)
np.save("columns.npy", np.asfortranarray(M).astype(">f8"))
np.save("whole.npy", np.array([-3, 4], dtype=np.int16))
np.save("complex.npy", M * 1j)
io.savemat("v4.mat", {"A": M, "other": M.T}, format="4")
io.savemat("alone4.mat", {"A": M}, format="4")
io.savemat("v5.mat", {"other": M.T, "A": M, "Z": M * 1j, "plant": {"A": M}}, do_compression=True)
io.savemat("sparse.mat", {"A": sparse.csc_matrix(M)})
model = io.matlab.MatlabObject(np.array([[(M,)]], dtype=[("a", object)]), "ss")
io.savemat("object.mat", {"sys": model, "Ts": 0.1})
io.savemat("structs.mat", {"plants": np.array([(M.T,), (M,)], dtype=[("A", object)])})
np.savetxt("ascii.mat", M, fmt="%16.7e")
np.savez_compressed("plant.npz", other=M.T, A=M)
io.mmwrite("sparse.mtx", sparse.coo_matrix(M))
io.mmwrite("dense.mtx", M)
io.mmwrite("symmetric.mtx", sparse.coo_matrix(M + M.T))
pd.DataFrame(M).to_csv("pandas.csv", index=False)

# A double integrator: as it is, held for 0.5 s, and behind a mass matrix.
A, B = np.array([[0.0, 1], [0, 0]]), np.array([[0.0], [2]])
F, G = np.array([[1, 0.5], [0, 1]]), np.array([[0.25], [1]])
E = np.diag([1.0, 4])
np.savez("discrete.npz", A=F, B=G, dt=0.5)
io.savemat("discrete.mat", {"A": F, "B": G, "Ts": 0.5})
io.savemat("descriptor.mat", {"rig": {"A": E @ A, "B": E @ B, "E": E}, "comment": "rig 2"})
io.savemat("lower.mat", {"a": E @ A, "b": E @ B, "e": E})
io.savemat("late.mat", {"rig": {"A": A, "B": B, "InputDelay": 0.3, "OutputDelay": 0}})
io.savemat("two.mat", {"A": A, "B": B, "rig": {"A": F, "B": G}})
io.savemat("both.mat", {"A": A, "B": B, "num": [1], "den": [1, 1]})
with open("quoted.csv", "w") as table:
    table.write('0,"2,000"\n')


def ss(a, b, period=0, e=np.zeros((0, 0)), delay=0):
    return Object("ss", Data_=Object("ssdata", a=a, b=b, c=np.eye(2), d=np.zeros((2, 1)), e=e, Ts=period,
                                     Delay={"Input": delay}))


parameters = {name: Object("Continuous", Value_=value) for name, value in zip("ABCD", (F, G, [[1, 0]], 0))}
write_objects("models.mat", continuous=ss(A, B), discrete=ss(F, G, 0.5), descriptor=ss(E @ A, E @ B, e=E),
              delayed=ss(A, B, delay=0.1), recording=Object("iddata", Ts=0.5),
              identified=Object("idss", Data_=Object("ssdata", Structure=Object("ss", **parameters), Ts=0.5)))

# Version 7.3 is HDF5 behind MATLAB's header, with each matrix transposed.
with h5py.File("v73.mat", "w", userblock_size=512) as file:
    file.create_dataset("A", data=M.T).attrs["MATLAB_class"] = np.array("double", dtype="S7")
with open("v73.mat", "r+b") as raw:
    raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
