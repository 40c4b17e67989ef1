-- The tables of a small animal clinic, in the layout of sqlite3's .dump.
CREATE TABLE owners (id INTEGER PRIMARY KEY, name TEXT NOT NULL, email TEXT NOT NULL UNIQUE, password TEXT NOT NULL);
CREATE TABLE pets (
  id INTEGER PRIMARY KEY,
  owner_id INTEGER NOT NULL REFERENCES owners (id),
  name TEXT NOT NULL,
  species TEXT NOT NULL DEFAULT 'dog' CHECK (species IN ('cat', 'dog', 'rabbit')),
  weight REAL,
  photo BLOB,
  created_at DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE TABLE vaccines (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE pet_vaccine (
  pet_id INTEGER NOT NULL REFERENCES pets (id),
  vaccine_id INTEGER NOT NULL REFERENCES vaccines (id),
  PRIMARY KEY (pet_id, vaccine_id)
);
